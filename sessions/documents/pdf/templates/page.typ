// What every page carries: the number, "page x of y", and the marks of a document that is not issued.

#import "style.typ": *
#import "words.typ": *

#let on-cover(data) = data.cover and here().page() == 1

#let page-count(data) = {
  let (page, pages) = (counter(page).get().first(), counter(page).final().first())
  data.page.map(it => it.replace("{page}", str(page)).replace("{pages}", str(pages))).join(h(1em))
}

#let header(data) = context if not on-cover(data) {
  let (label, number) = data.number
  set text(size: if length(data.laboratory) + length(number) > 110 { 6.5pt } else { 9pt })
  set par(leading: 0.35em)
  grid(
    columns: (1fr, 1fr),
    column-gutter: 1.5em,
    align: (left + bottom, right + bottom),
    inset: (bottom: 5pt),
    stroke: none,
    text(fill: navy, fitted(data.laboratory, font: sans)),
    fitted(number, arrange: (it, font: auto) => inline(label) + " " + h(0.4em) + inline(it)),
  )
  v(0pt, weak: true)
  line(length: 100%, stroke: rule)
}

#let footer(data) = context {
  set text(size: 8.5pt)
  grid(
    columns: (1fr, auto, 1fr),
    column-gutter: 1em,
    align: (left, center, right),
    text(fill: red, size: 8pt, data.marks.map(it => box(inline(it, font: sans))).join(" · ")),
    page-count(data),
    text(fill: luma(120), size: 7.5pt, data.software),
  )
}

#let background(data) = context {
  if on-cover(data) {
    place(center + horizon, rect(width: 100% - 20mm, height: 100% - 18mm, stroke: 1.6pt + navy))
    place(center + horizon, rect(width: 100% - 22.4mm, height: 100% - 20.4mm, stroke: 0.4pt + navy))
  }
  if data.marks != () {
    set text(size: 54pt, fill: rgb("#f8e4e2"))
    let lines = data.marks.first().map(it => version(it, font: sans))
    place(center + horizon, rotate(-35deg, align(center, lines.join(linebreak()))))
  }
}

#let pages(data, body) = {
  set page(
    paper: "a4",
    margin: (x: 20mm, top: 26mm, bottom: 24mm),
    header-ascent: 5mm,
    footer-descent: 5mm,
    header: header(data),
    footer: footer(data),
    background: background(data),
  )
  body
}
