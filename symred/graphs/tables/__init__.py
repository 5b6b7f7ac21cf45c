"""Edge lists and matrices as text, as people really save them."""
