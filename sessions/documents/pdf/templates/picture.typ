// Compiles only if the given image can be drawn.

#let it = json(bytes(sys.inputs.data))
#image(bytes(it.bytes), format: it.format, width: 40mm, height: 20mm, fit: "contain")
