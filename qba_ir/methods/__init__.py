"""One module for each way to make a transform, their records, and the choice among them."""
