"""A publisher's text as statements with expression trees."""
