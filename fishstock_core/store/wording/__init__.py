"""What a manager calls each field of a study, and how its values are put into words."""
