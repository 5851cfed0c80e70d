"""The computer around us: its files, folders, log, dialogs and security policies."""
