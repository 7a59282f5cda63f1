"""One evaluation for all choices at once: each binding, row and object comes with its condition.

It errs on one side only. Under any choices, what the rules give is what holds here under some
options of the variables, unless a stop or a doubt holds under those.
"""
