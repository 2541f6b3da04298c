// Tables of data, and forms of labelled boxes.

#import "style.typ": *
#import "words.typ": *

#let caption(versions) = text(size: 9.5pt, fitted(versions, font: sans, arrange: inline))

#let column-head(column, dense) = {
  if dense { return text(size: 0.92em, stacked(column.label) + if column.unit != "" { "\n/ " + column.unit }) }
  with-unit(stacked(column.label.slice(0, 1)), column.unit)
  for it in column.label.slice(1) { linebreak() + second(it) }
}

#let ruled(it, rows, title: ()) = {
  let (count, dense) = (it.columns.len(), it.parts.len() > 1)
  let above = if title == () { () } else {
    (table.cell(colspan: count, stroke: none, inset: (x: 0pt, top: 0pt, bottom: 5pt), align: left, caption(title)),)
  }
  let heads = it.columns.map(column => table.cell(fill: tint, align: center + horizon, column-head(column, dense)))
  table(
    columns: it.columns.map(column => column.share * 1fr),
    align: it.columns.map(column => horizon + if column.prose { left } else { center }),
    inset: if dense { 0.22em } else { (x: 0.35em, y: 0.42em) },
    stroke: hairline,
    table.header(..above, table.hline(stroke: rule), ..heads),
    ..rows.map(row => row.map(fitted)).flatten(),
    table.hline(stroke: rule),
  )
}

#let data-table(it) = block(width: 100%, above: 12pt, below: 10pt, breakable: not it.whole, sticky: it.with-next, {
  set text(size: it.size * 1pt)
  set par(leading: 0.36em)
  if it.parts.len() == 1 {
    ruled(it, it.parts.first(), title: it.title) // as part of the header, the title repeats on each page
  } else {
    block(below: 5pt, caption(it.title))
    grid(columns: (1fr, 1fr), column-gutter: 5pt, ..it.parts.map(rows => ruled(it, rows)))
  }
  if it.note != () { block(width: 100%, above: 5pt, text(size: 8.5pt, fitted(it.note))) }
})

// A long value takes a line of its own, and the last value of a line reaches the edge.
#let form-lines(rows, across) = {
  let lines = ((),)
  for row in rows {
    if length(row.last()) > 48 { lines += ((row,), ()) }
    else if lines.last().len() == across { lines.push((row,)) }
    else { lines.last().push(row) }
  }
  lines.filter(line => line != ())
}

#let form(it) = if it.rows != () {
  set text(size: 9pt)
  set par(leading: 0.36em)
  let cells = for line in form-lines(it.rows, it.across) {
    for (n, (label, value)) in line.enumerate(start: 1) {
      let span = if n == line.len() { 2 * (it.across - n) + 1 } else { 1 }
      (table.cell(fill: tint, stacked(label)), table.cell(colspan: span, fitted(value)))
    }
  }
  if it.title != () { block(above: 12pt, below: 5pt, sticky: true, caption(it.title)) }
  let short = it.rows.map(row => length(row.last())).sum() < 400
  block(above: if it.title == () { 9pt } else { 5pt }, below: 10pt, breakable: not short, table(
    columns: (it.share * 1fr, 1fr) * it.across,
    align: left + horizon,
    inset: (x: 0.55em, y: 0.48em),
    stroke: hairline,
    table.hline(stroke: rule),
    ..cells,
    table.hline(stroke: rule),
  ))
}
