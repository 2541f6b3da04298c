"""One thread per port: it opens the port, serves it, and opens it again when it is lost."""
