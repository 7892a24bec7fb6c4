"""Sphinx's settings for the site."""

project = "pencilbeam"
extensions = ["myst_nb", "equations", "search_terms"]

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
# The anchors that GitHub gives to headings.
myst_heading_anchors = 4
# They would turn a flag's two hyphens into a dash.
smartquotes = False

html_theme = "furo"
# The theme's own dark colours leave Rust's attributes too faint to read.
pygments_dark_style = "a11y-dark"
html_title = project
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_js_files = ["site.js"]
html_copy_source = False
html_scaled_image_link = False
html_show_copyright = False
html_use_index = False
