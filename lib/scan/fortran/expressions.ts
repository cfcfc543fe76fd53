// What the expressions in Fortran declarations refer to.

/** Marks a name that is most likely the language's own, unless it is declared otherwise. */
export const INTRINSIC = "()";

/** The intrinsic procedures and type keywords that may stand in a declaration. */
export const INTRINSICS = new Set(
  `abs achar acos acosh adjustl adjustr aimag aint all alog alog10 amax0 amax1 amin0 amin1 amod anint
  any asin asinh atan atan2 atanh bit_size btest ceiling char character cmplx complex conjg cos cosh
  count cshift dabs datan dble dcmplx dexp digits dim dlog dmax1 dmin1 dot_product doubleprecision
  dsqrt eoshift epsilon exp exponent findloc float floor fraction huge iabs iachar iand ibclr ibits
  ibset ichar idim idint ieor ifix index int integer ior ishft ishftc isign kind lbound lcobound len
  len_trim lge lgt lle llt log log10 logical matmul max max0 max1 maxexponent maxloc maxval merge min
  min0 min1 minexponent minloc minval mod modulo nearest new_line nint not null num_images pack
  precision present product radix range rank real repeat reshape scale scan selected_char_kind
  selected_int_kind selected_logical_kind selected_real_kind shape shifta shiftl shiftr sign sin sinh
  size sizeof sngl spacing spread sqrt storage_size sum tan tanh this_image tiny transfer transpose
  trim ubound ucobound unpack verify`.split(/\s+/),
);
const INTRINSIC_OPERATOR = /^\.(?:eq|ne|lt|le|gt|ge|and|or|not|n?eqv|xor|true|false)\.$/;

const STRING = /'[^']*'?|"[^"]*"?/.source;
const NUMBER = /\d+(?:\.(?![a-z]+\.)\d*)?(?:[edq][+-]?\d+)?/.source;
const BLANKS = new RegExp(`(${STRING})|[ \\t\\f\\r]+`, "g");
const TERM = new RegExp(
  `${STRING}|%[\\w$]+|(?:${NUMBER}|(\\.[a-z]+\\.))(?:_([\\w$]+))?|([a-z_][\\w$]*)`,
  "g",
);

/** The text with no blanks outside its strings. */
export function squeeze(text: string): string {
  return text.replace(BLANKS, "$1");
}

/** The names and defined operators in an expression or a list of them, in lower case. */
export function mentions(expression: string): string[] {
  const text = squeeze(expression).toLowerCase();
  const names: string[] = [];
  for (const { 0: term, 1: operator, 2: kind, 3: name, index } of text.matchAll(TERM)) {
    if (operator && !INTRINSIC_OPERATOR.test(operator)) names.push(operator);
    if (kind && !/^\d/.test(kind)) names.push(kind);
    if (!name) continue;
    const after = text.slice(index + term.length, index + term.length + 2);
    if (/^['"]/.test(after)) {
      if (name.endsWith("_")) names.push(name.slice(0, -1));
    } else if (/^(?:\(|::)/.test(after) && INTRINSICS.has(name)) names.push(name + INTRINSIC);
    else if (!/^=(?!=)/.test(after)) names.push(name);
  }
  return names;
}

/** The names in the kind, length or parameters of a type such as `real(wp)`. */
export function typeMentions(type: string): string[] {
  return mentions(type.replace(/^[^(*]*/, ""));
}

/**
 * The names in an executable statement that an argument list follows. They are functions or
 * arrays: a list with a colon, as of a substring, does not count.
 */
export function applied(statement: string): string[] {
  const text = squeeze(statement).toLowerCase();
  const names: string[] = [];
  const open: (string | undefined)[] = [];
  for (const { 0: token, index } of text.matchAll(/'[^']*'?|"[^"]*"?|[\w$]+\(?|[():]/g)) {
    if (token === ")") {
      const name = open.pop();
      if (name) names.push(name);
    } else if (token === ":") open.splice(-1, 1, undefined);
    else if (token.endsWith("(")) {
      // Keywords, targets of assignments and components follow none of these.
      const isOperand = index > 0 && "=(,+-*/<>.:[".includes(text[index - 1]);
      open.push(isOperand ? token.slice(0, -1) : undefined);
    }
  }
  return names;
}
