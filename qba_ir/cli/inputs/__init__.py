"""Reading what users type and save: sizes, input vectors and `.qba` files."""
