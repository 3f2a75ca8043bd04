"""Studies and their history, kept in the data folder, and who may read and change them."""
