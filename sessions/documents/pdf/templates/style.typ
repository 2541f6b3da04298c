// Fonts, colours and rules. The Chinese fonts have no bold, so emphasis is sans, as in Chinese print.

#let serif = ("Libertinus Serif", "Noto Serif SC")
#let serif-zh = ((name: "Libertinus Serif", covers: "latin-in-cjk"), "Noto Serif SC")
#let sans = ("Noto Sans SC", "Libertinus Serif")

#let navy = rgb("#17365d")
#let red = rgb("#b3261e")
#let grey = luma(75)
#let tint = navy.transparentize(93%) // a page's mark shows through

#let hairline = 0.4pt + luma(120)
#let rule = 0.8pt + navy
