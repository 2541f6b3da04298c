// Compiles only if the fonts hold the given text.

#import "style.typ": serif

#set text(font: serif)
#json(bytes(sys.inputs.data))
