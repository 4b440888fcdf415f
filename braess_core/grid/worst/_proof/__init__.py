"""The computer's parts of docs/proof.md, whose letters and numbers of lemmas are used here."""
