"""Results as sentences, tables and figure descriptions: the one place that words and rounds."""
