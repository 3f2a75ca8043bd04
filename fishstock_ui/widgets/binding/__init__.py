"""How controls meet the study: what the browser sent, what it shows, and which of that a person changed."""
