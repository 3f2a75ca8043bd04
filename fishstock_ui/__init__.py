"""The dashboard, the command and the exports."""
