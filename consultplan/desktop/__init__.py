"""What lies outside Excel on a user's computer: dialogs, documents and security policies."""
