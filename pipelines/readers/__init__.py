"""One reader for every table: any ordinary saving of a file gives the same typed columns."""
