"""What all figures share: themes, keys and captions."""
