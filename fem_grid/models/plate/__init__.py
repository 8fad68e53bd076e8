"""The deck as an orthotropic Kirchhoff plate of bicubic Hermite elements.

The mesh lies along s = x - y tan(skew) and y. Each node carries w, w,y, w,s and w,sy, in that order.
"""
