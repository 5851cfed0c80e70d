"""This package deals with the computer: files, folders, log, dialogs and policies."""
