"""What the library returns, as frozen data, as JSON and in a notebook."""
