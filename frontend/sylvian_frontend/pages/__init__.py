"""The pages: plain views that check access, call a service and render a template.

A page polls while its `live` is true. Views work that out before they read what the work produces:
otherwise a job that ends between the two reads would leave the page stale for good.
"""
