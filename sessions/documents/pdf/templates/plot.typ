// A line plot. Series differ in marker and dash as well as colour, so a photocopy still reads.

#import "style.typ": *
#import "words.typ": *

#let (width, height, left-room) = (146mm, 40mm, 17mm)
#let limit-stroke = (paint: red, thickness: 0.7pt, dash: "dashed")

#let looks = (
  (paint: navy, dash: "solid", marker: circle(radius: 1.6pt, fill: navy)),
  (paint: rgb("#b45309"), dash: "densely-dashed", marker: square(size: 3pt, fill: rgb("#b45309"))),
  (paint: rgb("#2e7d32"), dash: "dotted", marker: polygon.regular(size: 4.6pt, vertices: 3, fill: rgb("#2e7d32"))),
  (paint: rgb("#6a1b9a"), dash: "dash-dotted", marker: circle(radius: 1.7pt, stroke: 0.6pt + rgb("#6a1b9a"))),
)
#let look(n) = looks.at(calc.rem(n, looks.len()))
#let pen(n) = (paint: look(n).paint, thickness: 0.8pt, dash: look(n).dash)

#let point((x, y)) = (x * width, (1 - y) * height)
#let centred((x, y), body) = {
  place(dx: x - 15mm, dy: y - 5mm, box(width: 30mm, height: 10mm, align(center + horizon, body)))
}
#let level(y, stroke) = place(line(start: point((0, y)), end: point((1, y)), stroke: stroke))

#let frame(it) = box(width: width, height: height, {
  for (x, label) in it.x.ticks {
    place(line(start: point((x, 0)), end: point((x, 1)), stroke: 0.3pt + luma(215)))
    centred((x * width, height + 2.6mm), label)
  }
  for (y, label) in it.y.ticks {
    level(y, 0.3pt + luma(215))
    place(dx: -21mm, dy: (1 - y) * height - 2mm, box(width: 20mm, height: 4mm, align(right + horizon, label)))
  }
  place(rect(width: width, height: height, stroke: hairline))
  for y in it.limits { level(y, limit-stroke) }
  for (n, series) in it.series.enumerate().filter(((_, series)) => series.points != ()) {
    let points = series.points.map(point)
    place(curve(stroke: pen(n), curve.move(points.first()), ..points.slice(1).map(curve.line)))
    for at in points { centred(at, look(n).marker) }
  }
})

#let key(stroke, marker, label) = box({
  box(width: 7mm, height: 0.7em, place(horizon, line(length: 100%, stroke: stroke)) + place(center + horizon, marker))
  h(0.4em) + inline(label)
})

#let legend(it) = {
  let keys = it.series.enumerate().map(((n, series)) => key(pen(n), look(n).marker, series.label))
  if it.limits != () { keys.push(key(limit-stroke, none, it.limit-label)) }
  if keys.len() > 1 { keys.join(h(1.2em)) }
}

#let plot(it) = block(width: 100%, above: 12pt, below: 10pt, breakable: false, {
  block(below: 7pt, text(size: 9.5pt, inline(it.title, font: sans)))
  set text(size: 8pt)
  let upright = box(width: height, align(center, with-unit(inline(it.y.label), it.y.unit)))
  grid(
    columns: (left-room, width),
    row-gutter: (5.2mm, 2mm),
    rotate(-90deg, reflow: true, upright), frame(it),
    none, align(center, with-unit(inline(it.x.label), it.x.unit)),
    grid.cell(colspan: 2, align(center, legend(it))),
  )
})
