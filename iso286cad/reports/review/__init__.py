"""The review page: one HTML file that needs nothing else."""

from iso286cad.reports.review.page import review_page

__all__ = ["review_page"]
