// The certificate's first page. Its gaps stretch, so long names take room from them before a second page.

#import "style.typ": *
#import "words.typ": *
#import "prose.typ": notices

#let gap(share) = v(3mm) + v(share * 1fr)

// As large as fits the box. Its own width is then known, so that it can stand at the margin.
#let picture(it, width, height) = context {
  let drawn(..size) = image(bytes(it.bytes), format: it.format, ..size)
  if measure(drawn(height: height)).width > width { drawn(width: width) } else { drawn(height: height) }
}

// The logo on the left and the accreditation on the right, drawn up into the margin.
#let emblems(it) = if (it.logo, it.accreditation, it.accredited).any(part => part != none) {
  let number = if it.accredited != none {
    let (label, number) = it.accredited
    text(size: 8pt, stacked(label)) + linebreak() + text(size: 9pt, fitted(number, font: sans))
  }
  v(-9mm)
  grid(
    columns: (55mm, 1fr, auto),
    column-gutter: (3mm, if it.accreditation == none { 0mm } else { 3mm }),
    align: (left + horizon, right + horizon, right + horizon),
    if it.logo != none { picture(it.logo, 55mm, 18mm) },
    number,
    if it.accreditation != none { picture(it.accreditation, 55mm, 18mm) },
  )
  v(2mm)
  gap(0.2)
}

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

#let foot(it) = {
  set text(size: 9pt)
  let contact = grid(
    columns: (auto, 1fr),
    column-gutter: 1.2em,
    row-gutter: 0.6em,
    ..it.contact.map(((label, value)) => (inline(label), fitted(value))).flatten(),
  )
  line(length: 100%, stroke: rule)
  v(5pt)
  if it.code == none { contact } else {
    // The code keeps four modules clear around it, and hangs a little into the margin.
    let code = pad(top: 1mm, bottom: -2mm, picture(it.code, 21mm, 21mm))
    grid(columns: (1fr, 21mm), column-gutter: 5mm, contact, code)
  }
}

#let cover(it) = {
  let lines = it.details.map(((label, value)) => calc.max(label.len(), calc.ceil(length(value) / 64))).sum()
  let pictures = (it.code, (it.logo, it.accreditation, it.accredited).find(part => part != none))
  let load = lines + it.notices.len() * it.title.len() + 2 * pictures.filter(part => part != none).len()
  let tight = load > 17
  set text(size: if load > 26 { 8pt } else if tight { 10pt } else { 11.5pt })
  set par(leading: 0.4em, spacing: 0pt)
  emblems(it)
  masthead(it)
  gap(0.3)
  notices(it.notices)
  gap(0.4)
  pad(x: 8mm, details(it, tight))
  gap(1)
  pad(x: 8mm, signatures(it, tight))
  gap(1)
  foot(it)
  pagebreak()
}
