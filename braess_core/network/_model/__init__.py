"""The question: roads, places and the trips between them."""
