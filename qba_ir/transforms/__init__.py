"""What users build: transforms of any size, and the programs made of them."""
