"""Text tables and workbooks, and the guessing of what they hold."""
