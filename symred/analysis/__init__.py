"""What follows from phase equations: locked states, their stability, and locking ranges."""
