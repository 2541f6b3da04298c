// Titles, headings, paragraphs and lists.

#import "style.typ": *
#import "words.typ": *

#let title(it) = {
  pagebreak(weak: true)
  set align(center)
  show heading: body => block(below: 12pt, text(size: 17pt, weight: "regular", fill: navy, body.body))
  heading(numbering: none, for (n, words) in it.text.enumerate() {
    if n == 0 { version(words, font: sans) } else { " " + linebreak() + second(words, size: 0.68em) }
  })
}

#let section(it) = {
  show heading: body => block(above: 16pt, below: 8pt, sticky: true, {
    set text(size: 11pt, weight: "regular", fill: navy, font: sans)
    box(width: 1.6em, counter(heading).display(body.numbering)) + body.body
  })
  heading(numbering: "1", inline(it.text, font: sans))
}

#let paragraph(it) = block(
  width: 100%,
  above: 9pt,
  below: 9pt,
  if it.strong { fitted(it.text, font: sans, arrange: inline) } else { fitted(it.text) },
)

#let numbered(it) = block(above: 9pt, below: 10pt, {
  set text(size: 9.5pt)
  let rows = it.items.enumerate(start: 1).map(((n, item)) => ("(" + str(n) + ")", fitted(item)))
  grid(columns: (2.1em, 1fr), row-gutter: 0.75em, ..rows.flatten())
})

#let formulas(it) = for item in it.items {
  block(inset: (left: 1.8em), spacing: 10pt, par(leading: 0.75em, stacked(item)))
}

#let notices(items) = if items != () {
  block(width: 100%, stroke: 0.8pt + red, inset: 6pt, spacing: 9pt, {
    set text(size: 9pt, fill: red)
    set align(center)
    for item in items { block(width: 100%, spacing: 6pt, fitted(item, arrange: inline)) }
  })
}

// It takes no room, so it never opens a page of its own.
#let end(it) = place(center, dy: 9pt, text(size: 9pt, fill: grey, "— " + inline(it.text) + " —"))
