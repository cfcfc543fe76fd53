// Reading a bld.cfg: its syntax, its labels in both dialects, and its errors.

import { DECLARATIONS } from "../../lib/config/declarations.ts";
import { findConfig } from "../../lib/config/load.ts";
import { assertEquals, assertMatch, assertThrows } from "../deps.ts";
import { Folder, legacy } from "./folder.ts";

const ENV = { HOME: "/home/me", OPT: "-O3", NESTED: "$OPT %late" };

const READINGS: [name: string, text: string, values: Record<string, unknown>][] = [
  ["labels ignore case and bld::", "BLD::Tool::FFlags::Ocean -g", { "fflags Ocean": "-g" }],
  ["packages take three separators", "pp::a::b__c/d 1", { "pp a/b/c/d": true }],
  ["an empty value is a value", "tool::fc_compile\nexe_dep", { fcCompile: "", exeDep: [] }],
  ["lists add up", "target a b\ntarget c", { targets: ["a", "b", "c"] }],
  ["exe_dep keeps its items", "exe_dep::X.exe a::b c.o", { "exeDep X.exe": ["a::b", "c.o"] }],
  ["flags have many spellings", "pp::a TRUE\npp::b off\npp::c 2\npp::d", {
    "pp a": true,
    "pp b": false,
    "pp c": true,
    "pp d": false,
  }],
  ["dependency types are in upper case", "excl_dep use::NetCDF obj\ndep::a/b.f90 h::x.h", {
    exclDep: ["USE::NetCDF", "OBJ"],
    "dep a/b.f90": ["H::x.h"],
  }],
  ["an extension keeps its case", "infile_ext::F90 fpp::source", {
    "infileExt F90": "FPP::SOURCE",
  }],
  ["folders, outputs and choices do not", "DIR::BIN b\noutfile_ext::EXE .x\ntool::interface FILE", {
    "dir bin": "@/b",
    "outfileExt exe": ".x",
    interfaceName: "file",
  }],
  ["a comment needs a blank before it", "tool::fflags -DA=#1 # -g", { fflags: "-DA=#1" }],
  ["a continuation skips comments and indents", "tool::fflags -O\\\n # no\n\n  2 \\ # no\n -g", {
    fflags: "-O2 -g",
  }],
  ["a continuation may open with a backslash", "target a\\\n  \\ b \\", { targets: ["a", "b"] }],
  ["variables append", "%A 1\n%A %A 2\n%a 3\ntool::fflags %{A}x %a", { fflags: "1 2x 3" }],
  ["a variable may hold a later one", "%A x%late\n%late y\ntool::fflags %A $NESTED", {
    fflags: "xy -O3 y",
  }],
  ["labels are variables", "bld::tool::FC f\nlib x\ntool::ld %tool::fc %lib %LIB", {
    fc: "f",
    lib: "x",
    ld: "f x %LIB",
  }],
  ["a label does not overwrite a variable", "%lib a\nlib b\nname %lib", { lib: "b", name: "a" }],
  ["names of JavaScript are ordinary", "%constructor 1\nname %constructor%__proto__$toString", {
    name: "1%__proto__$toString",
  }],
  ["make's syntax is left to make", "tool::ldflags $(OPT) $$OPT ${OPT} $OPT", {
    ldflags: "$(OPT) $$OPT -O3 -O3",
  }],
  ["~ is the home folder", "use ~/a b\nname a~", { use: ["/home/me/a b"], name: "a~" }],
];

for (const [name, text, values] of READINGS) {
  Deno.test(`bld.cfg: ${name}`, async () => {
    using folder = legacy(text);
    assertEquals(await folder.values(undefined, { env: ENV }), { root: "@", ...values });
  });
}

const ERRORS: [text: string, error: RegExp][] = [
  ["tool::fflgas -O2", /^bld.cfg:2: unknown tool 'fflgas' \| Did you mean 'fflags'/],
  ["traget a", /unknown label 'traget' \| Did you mean 'target'/],
  ["fflags -g", /Did you mean 'tool::fflags'/],
  ["dest::bindir x", /Did you mean 'dir::bin'/],
  ["tool::fc=gfortran", /not '='/],
  ["constructor x", /unknown label/],
  ["tool::fc::ocean ifort", /tool::fc applies to the whole build.*'ocean'/],
  ["dir::bni x", /unknown folder 'bni' \| Did you mean 'bin'/],
  ["exe_name x", /needs a source file's base name/],
  ["pp maybe", /neither on nor off/],
  ["excl_dep netcdf", /unknown dependency type 'NETCDF'/],
  ["dep::a USE", /names nothing/],
  ["infile_ext::x CPP::INCLUD", /Did you mean 'INCLUDE'/],
  ["tool::geninterface fast", /Choose from ecmwf, f90aib, none/],
  ["cache_size lots", /not a size/],
  ["exe_name::a ../b", /cannot hold a '\/'/],
  ["src::../up x", /not a package's name/],
  ["src /elsewhere", /needs a name/],
  ["cfg::type fcm", /not a type of build configuration/],
  ["cfg::version 2.0", /unknown format version/],
  ["inc nowhere.cfg", /^bld.cfg:2: the included file 'nowhere.cfg' does not exist/],
  ["inc bld.cfg", /^bld.cfg:2: bld.cfg includes itself/],
  ["inc svn://host/x.cfg", /Subversion is not bld's job/],
  ["dir::root", /has no value/],
];

for (const [text, error] of ERRORS) {
  Deno.test(`bld.cfg: refuses '${text}'`, async () => {
    using folder = legacy(text);
    await folder.refuses(error);
  });
}

const WARNINGS: [text: string, warning: RegExp][] = [
  ["%FLAGS -g\ntool::fflags %FLGAS", /^bld.cfg:3: '%FLGAS' is not defined.*mean '%FLAGS'/],
  ["tool::fflags $NOPE", /'\$NOPE' is not defined/],
  ["%FC=gfortran", /not '='/],
  ["tool::diff3 diff3", /no part in a build/],
  ["src::chem", /has no value, and is ignored/],
  ["tool::fflags –O2", /typographic/],
  ["tool::fflags\u00a0-O2", /non-breaking/],
  ["%A ~no-such-user/x", /no home folder/],
];

for (const [text, warning] of WARNINGS) {
  Deno.test(`bld.cfg: warns of ${JSON.stringify(text)}`, async () => {
    using folder = legacy(text);
    await folder.load();
    assertEquals(folder.warnings.length, 1);
    assertMatch(folder.warnings[0], warning);
  });
}

Deno.test("bld.cfg: every label of the table gives its key", async () => {
  const scopes: Record<string, string> = {
    none: "",
    folder: "::bin",
    output: "::exe",
    rule: "::a:b",
  };
  const values: Record<string, string> = {
    dep: "H::x",
    exclDep: "H",
    srcType: "C",
    infileExt: "C",
  };
  const rows = Object.entries(DECLARATIONS).map(([key, row]) => {
    const value = values[key] ?? ("choices" in row ? row.choices[0] : "1");
    return `${row.label.toUpperCase()}${scopes[row.scope] ?? "::x"} ${value}`;
  });
  using folder = new Folder({ "bld.cfg": rows.join("\n") });
  assertEquals(
    (await folder.load(undefined, { withDependencies: false })).entries.map(({ key }) => key),
    Object.keys(DECLARATIONS),
  );
});

Deno.test("bld.cfg: the root has four labels, and is compulsory", async () => {
  using folder = new Folder();
  for (const label of ["dest", "dest::root", "DEST::ROOTDIR", "dir::root"]) {
    folder.write({ "bld.cfg": `${label} out` });
    assertEquals(await folder.values(), { root: "@/out" });
  }
  folder.write({ "bld.cfg": "cfg::type bld" });
  await folder.refuses(/no root folder.*dir::root/);
});

Deno.test("bld.cfg: errors come together, and values keep their lines", async () => {
  using folder = legacy("foo 1\ninc a/b.cfg\nbar 2", { "a/b.cfg": "\ntarget x \\\n y\npp 9x" });
  const places = (await folder.errors()).map((error) => error.split(": ")[0]);
  assertEquals(places, ["bld.cfg:2", "a/b.cfg:4", "bld.cfg:4"]);
  folder.write({ "a/b.cfg": "dest x\n\ntarget x \\\n y" });
  const { entries } = await folder.load("a/b.cfg");
  assertEquals(entries[1].origin, { file: `${folder.path}/a/b.cfg`, line: 3 });
});

Deno.test("bld.cfg: inc looks in the working folder, then beside its file", async () => {
  using folder = new Folder({
    "cfg/bld.cfg": "dest $PWD\ninc both\ninc beside\ninc /dev/null",
    "both": "name working",
    "cfg/both": "name beside",
    "cfg/beside": "use $HERE",
  });
  assertEquals(await folder.values(), { root: "@", name: "working", use: ["@/cfg"] });
});

Deno.test("bld.cfg: a relative src is tried under src, then the root", async () => {
  using folder = new Folder({
    "bld.cfg": "src::a a\nsrc::b b\nsrc::c c\nsrc a/deep\ndest out",
    "out/src/a/deep/x": "",
    "out/a/x": "",
    "out/b/x": "",
  });
  assertEquals(await folder.values(), {
    root: "@/out",
    "src a": "@/out/src/a",
    "src b": "@/out/b",
    "src c": "@/out/src/c",
    "src a/deep": "@/out/src/a/deep",
  });
});

Deno.test("bld.cfg: $PWD keeps its spelling, and .. follows the link", async () => {
  using folder = new Folder({ "real/work/bld.cfg": "dest $PWD\nuse $PWD/../base" });
  Deno.symlinkSync("real/work", `${folder.path}/link`);
  const from = (PWD: string) =>
    folder.values(".", { cwd: `${folder.path}/real/work`, env: { PWD } });
  assertEquals(await from(`${folder.path}/link`), { root: "@/link", use: ["@/real/base"] });
  assertEquals(await from(folder.path), { root: "@/real/work", use: ["@/real/base"] });
});

Deno.test("bld.cfg: reads alike however it was saved", async () => {
  const text = "# déjà vu\n\tDEST\tété 2 \ntool::fflags -O0 \\\n  -g";
  const utf8 = (text: string) => new TextEncoder().encode(text);
  const codes = (text: string) => [...text].map((each) => each.charCodeAt(0));
  const savings = [
    utf8(`\ufeff${text}`),
    utf8(`${text}\n`.replaceAll("\n", "\r\n") + "\x1a"),
    utf8(text.replaceAll("\n", "\r")),
    utf8(text.replace("-O0 ", "-O0\u00a0")),
    Uint8Array.from(codes(text)),
    Uint8Array.from([...codes("# à\n"), ...utf8(text)]),
    Uint8Array.from(codes(`\ufeff${text}`).flatMap((code) => [code, code >> 8])),
    Uint8Array.from(codes(text).flatMap((code) => [code >> 8, code])),
  ];
  using folder = new Folder();
  for (const bytes of savings) {
    folder.write({ "bld.cfg": bytes });
    assertEquals(await folder.values(), { root: "@/été 2", fflags: "-O0 -g" });
  }
  folder.write({ "bld.cfg": Uint8Array.from(codes(text)) });
  await folder.load();
  assertMatch(folder.warnings.join(), /^bld.cfg:2: .*read as Latin-1/);
  folder.write({ "a.ts": Uint8Array.from(codes('export default { root: "é" }')) });
  await folder.refuses(/not UTF-8/, "a.ts");
  folder.write({ "bld.cfg": Uint8Array.of(0x7f, 0x45, 0x4c, 0x46, 0, 0) });
  await folder.refuses(/is not text.*Save it as UTF-8/);
});

Deno.test("an extract configuration gives its build lines and local sources", async () => {
  using folder = new Folder({
    "ext.cfg": `cfg::type ext
      dest::rootdir $PWD/out
      rdest::machine far
      src::app $PWD/app
      repos::lib::base $PWD/trunk
      repos::lib::mine $PWD/branch
      expsrc::lib::base code
      bld::tool::fc gfortran`,
    "trunk/code/deep/x": "",
    "trunk/code/old/x": "",
    "branch/code/deep/x": "",
  });
  assertEquals(await folder.values("ext.cfg"), {
    root: "@/out",
    searchSrc: false,
    "src app": "@/app",
    "src lib/code": "@/branch/code",
    "src lib/code/deep": "@/branch/code/deep",
    "src lib/code/old": "@/trunk/code/old",
    fc: "gfortran",
  });
  assertMatch(folder.warnings.join(), /rdest::machine only matters to an extract/);
  folder.write({ "ext.cfg": "cfg::type ext\ndest x\nrepos::um::base fcm:um_tr\ntool::fc f" });
  await folder.refuses(
    /:3: .*Subversion is not bld's job.*\n.*:4: .*start with 'bld::'/,
    "ext.cfg",
  );
});

Deno.test("a folder is searched in order", () => {
  using folder = new Folder();
  assertThrows(() => findConfig(undefined, folder.path), Error, "no configuration");
  for (const name of ["cfg/bld.cfg", "bld.cfg", "bld.toml", "bld.config.ts"]) {
    folder.write({ [name]: "" });
    assertEquals(findConfig(undefined, folder.path), `${folder.path}/${name}`);
  }
  assertThrows(() => findConfig("bld.cgf", folder.path), Error, "does not exist");
});
