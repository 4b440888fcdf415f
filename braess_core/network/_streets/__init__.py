"""Roads as a council knows them: by name, and in the groups that can really be closed."""
