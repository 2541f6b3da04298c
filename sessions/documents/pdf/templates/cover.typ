// The certificate's first page. Its gaps stretch, so long names take room from them before a second page.

#import "style.typ": *
#import "words.typ": *
#import "prose.typ": notices

#let gap(share) = v(3mm) + v(share * 1fr)

#let masthead(it) = {
  set align(center)
  let size = if length(it.laboratory) > 120 { 13pt } else if length(it.laboratory) > 54 { 17pt } else { 22pt }
  block(width: 100%, text(size: size, fill: navy, fitted(it.laboratory, font: sans)))
  gap(0.7)
  for (n, words) in it.title.enumerate() {
    let chinese = words.lang == "zh"
    let size = if n > 0 { 17pt } else if chinese { 38pt } else { 30pt }
    block(spacing: 11pt, text(size: size, fill: navy, tracking: if chinese { 0.22em } else { 0.02em }, version(words)))
  }
  gap(0.3)
  let (label, number) = it.number
  block(width: 100%, text(size: 12pt, fitted(number, arrange: (words, font: auto) => {
    inline(label) + " " + h(0.5em) + inline(words, font: sans)
  })))
}

#let underlined(x, y) = if x > 0 { (bottom: hairline) }

#let details(it, tight) = grid(
  columns: (38mm, 1fr),
  align: (left + bottom, center + bottom),
  inset: (x: 2pt, top: if tight { 4.5pt } else { 10pt }, bottom: 3.5pt),
  stroke: underlined,
  ..it.details.map(((label, value)) => (text(size: 0.95em, stacked(label)), fitted(value))).flatten(),
)

#let signatures(it, tight) = grid(
  columns: (1fr, 27mm),
  column-gutter: 7mm,
  align: horizon,
  grid(
    columns: (19mm, 1fr, 1fr, 22mm),
    column-gutter: 2.5mm,
    align: (x, y) => bottom + if x == 0 { left } else { center },
    inset: (x, y) => (x: 2pt, top: if y == 0 { 0pt } else if tight { 5pt } else { 11pt }, bottom: 3.5pt),
    stroke: (x, y) => if y > 0 { underlined(x, y) },
    none,
    ..it.columns.slice(1).map(label => text(size: 8.5pt, fill: grey, inline(label))),
    ..it.signers.map(row => row.map(cell => text(size: 10pt, fitted(cell)))).flatten(),
  ),
  circle(radius: 13.5mm, inset: 0pt, stroke: (paint: luma(170), thickness: 0.5pt, dash: "dashed"), {
    align(center + horizon, text(size: 8pt, fill: luma(130), stacked(it.stamp)))
  }),
)

#let cover(it) = {
  let lines = it.details.map(((label, value)) => calc.max(label.len(), calc.ceil(length(value) / 64))).sum()
  let tight = lines + it.notices.len() * it.title.len() > 17
  set text(size: if tight { 10pt } else { 11.5pt })
  set par(leading: 0.4em, spacing: 0pt)
  masthead(it)
  gap(0.3)
  notices(it.notices)
  gap(0.4)
  pad(x: 8mm, details(it, tight))
  gap(1)
  pad(x: 8mm, signatures(it, tight))
  gap(1)
  line(length: 100%, stroke: rule)
  v(5pt)
  set text(size: 9pt)
  grid(
    columns: (auto, 1fr),
    column-gutter: 1.2em,
    row-gutter: 0.6em,
    ..it.contact.map(((label, value)) => (inline(label), fitted(value))).flatten(),
  )
  pagebreak()
}
