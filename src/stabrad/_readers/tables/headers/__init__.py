"""The words of headers, and where a table's header is."""
