"""What stands there: a module for each kind."""
