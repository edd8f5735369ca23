"""The pages that draw more than `screen.page.show_page` does."""
