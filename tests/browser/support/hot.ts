/** Recurses to the limit in compiled code, and yields from deep inside it. One line, to be typed. */
export const DEEP_AND_HOT = [
  "def down: [ n ] if n = 0: yield( 7 ) else 1 + this( n - 1 )",
  "def ( deep, endless ): ( fiber( [] down( 2000000 ) ), fiber( [] down( -1 ) ) )",
  "cont( endless, {} )",
  "show( cont( deep, {} ), ' ', cont( deep, { 5 } ), ' ', errval( endless ) )",
].join(", ");

export const DEEP_AND_HOT_OUTPUT = "7 2000005 Stack overflow";
