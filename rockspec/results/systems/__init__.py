"""A module for the properties and responses of each kind of system."""
