"""One statistical method a file: counts and arrays in, a frozen result out."""
