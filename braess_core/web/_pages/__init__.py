"""One module or package a page, each with `layout` and `register`."""
