"""Results to stored tables. Only this room knows the compact storage."""
