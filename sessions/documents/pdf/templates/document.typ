// The entry point: sets the pages and draws each block that sheet.py sends.

#import "style.typ": *
#import "cover.typ": cover
#import "page.typ": pages
#import "plot.typ": plot
#import "prose.typ"
#import "tables.typ": data-table, form

#let data = json(bytes(sys.inputs.data))

#set document(title: data.title, author: if data.author == "" { () } else { data.author })
// Fixed edges keep a line as tall in Chinese as in English; no ligatures, so searching finds every word.
#set text(font: serif, size: 10pt, lang: data.lang, top-edge: 0.8em, bottom-edge: -0.16em)
#set text(hyphenate: false, ligatures: false, number-type: "lining", number-width: "tabular")
#set par(leading: 0.45em)
#show: pages.with(data)

#for file in data.attachments {
  let about = (relationship: file.relationship, mime-type: file.mime, description: file.about)
  pdf.attach(file.name, bytes(file.bytes), ..about)
}

#let draw = (
  cover: cover,
  title: prose.title,
  heading: prose.section,
  paragraph: prose.paragraph,
  numbered: prose.numbered,
  formulas: prose.formulas,
  notices: it => prose.notices(it.items),
  end: prose.end,
  table: data-table,
  form: form,
  plot: plot,
)

#for it in data.blocks { draw.at(it.kind)(it) }
