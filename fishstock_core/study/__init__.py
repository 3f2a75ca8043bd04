"""What the user has and has decided: sources, count tables, corrections and settings; saving and opening."""
