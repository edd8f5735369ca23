"""The Streamlit application, its exports and the command line. Nothing here is public."""
