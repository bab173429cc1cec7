"""One reader for each format, and the decoding that they share."""
