"""One search, which takes a request and gives a plan."""
