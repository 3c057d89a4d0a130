"""Where things are: streets, how they are written, and the distances between them."""
