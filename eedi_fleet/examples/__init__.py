"""Something to try: a synthetic fleet, and the files that come with the package."""
