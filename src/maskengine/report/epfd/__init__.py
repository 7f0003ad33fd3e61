"""The result of an epfd study, as text and as a page."""
