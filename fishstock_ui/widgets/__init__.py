"""The Streamlit side: browser state, drawing exhibits, and controls bound to the study."""
