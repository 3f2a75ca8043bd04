"""The audit of a survey's model, shown in one way for every design."""
