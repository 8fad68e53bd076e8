"""The crack-growth job."""
