"""What an analysis needs of a system: its histories, its floor, and its uncertain properties."""
