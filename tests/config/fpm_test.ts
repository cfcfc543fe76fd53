// What an `fpm.toml` says, as entries. The flags and names expected are those of fpm 0.13.

import { assertEquals, assertMatch, assertRejects } from "../deps.ts";
import { Folder } from "./folder.ts";

const STRICT = "-fimplicit-none -Werror=implicit-interface -ffree-form";

function packageOf(lines: string, ...files: string[]): Folder {
  const empty = Object.fromEntries(["src/a.f90", ...files].map((name) => [name, ""]));
  return new Folder({ "fpm.toml": `name = "tide"\n${lines}`, ...empty });
}

Deno.test("a manifest is found after every other configuration", async () => {
  using folder = packageOf("");
  assertEquals((await folder.values()).root, "@/build/bld");
  folder.write({ "bld.toml": 'root = "other"' });
  assertEquals((await folder.values()).root, "@/other");
  await assertRejects(() => folder.load(".", { features: ["a"] }), Error, "is for an fpm.toml");
});

Deno.test("the usual folders are searched, and main.f90 is named after the package", async () => {
  using folder = packageOf(
    "",
    ...["src/a.f90", "src/old.for", "include/a.h"],
    ...["app/main.f90", "example/main.f90", "test/main.f90"],
  );
  const values = await folder.values();
  assertEquals(values.sources, ["@/src"]);
  assertEquals(values.include, ["@/include"]);
  assertEquals(values.apps, ["@/app"]);
  assertEquals(values.examples, ["@/example"]);
  assertEquals(values["exeName app/main"], "tide");
  assertEquals(values["exeName example/main"], "tide-demo");
  assertEquals(values["exeName test/main"], "tide-test");
  assertMatch(values["srcType src/old.for"], /INCLUDE/);
  assertEquals(values.fflags, STRICT);
});

Deno.test("listed programs keep their order, names and libraries", async () => {
  using folder = packageOf(
    `build = { auto-tests = false, link = ["lapack", "blas"] }
    executable = [{ name = "viewer", source-dir = "tools", main = "v.f90", link = "z" }]
    example = [{ name = "inside", source-dir = "src" }]
    [[test]]
    name = "store"
    main = "store.f90"
    [[test]]
    name = "load"
    main = "load.f90"`,
    ...["tools/v.f90", "app/main.f90", "src/main.f90"],
    ...["test/store.f90", "test/load.f90", "test/other.f90"],
  );
  const values = await folder.values();
  assertEquals(values.tests, ["test/store.f90", "test/load.f90"]);
  assertEquals(values.apps, ["@/app", "@/tools"]);
  assertEquals(values.examples, ["@/src/main.f90"]);
  assertEquals(values["exeName tools/v"], "viewer");
  assertEquals(values["exeName app/main"], undefined);
  assertEquals(values.ldflags, "-llapack -lblas");
  assertEquals(values["ldflags tools/v"], "-lz -llapack -lblas");
  Deno.removeSync(`${folder.path}/test/load.f90`);
  await folder.refuses(/^fpm.toml:8: the test 'load' has no source/);
});

Deno.test("macros take the version, and lose the quotes that were meant for a shell", async () => {
  using folder = packageOf(`version = "VERSION"
    fortran = { implicit-typing = true, implicit-external = true, source-form = "fixed" }
    preprocess.cpp.macros = ["V={version}", """S='"a b"'""", "F(x)=x"]
    preprocess.cpp.suffixes = [".F90", "fpp"]`);
  folder.write({ VERSION: "1.2.3\r\n" });
  const values = await folder.values();
  assertEquals(values.fppkeys, `V=1.2.3 'S="a b"' 'F(x)=x'`);
  assertEquals(values.cppkeys, values.fppkeys);
  assertEquals(values.fflags, "-cpp -ffixed-form");
  assertEquals(Object.keys(values).filter((key) => key.startsWith("infileExt")), ["infileExt fpp"]);
});

Deno.test("profiles and features choose sections as under fpm", async () => {
  using folder = packageOf(`fortran = { implicit-typing = true, implicit-external = true }
    [features]
    base.flags = "-DBASE"
    debug.linux.gfortran.flags = "-DBOTH"
    debug.linux.flags = "-DSYSTEM"
    debug.gfortran.flags = "-DGNU"
    debug.ifx.flags = "-DINTEL"
    debug.windows.flags = "-DWINDOWS"
    debug.flags = "-DALL"
    lone.flags = "-Iinc"
    [profiles]
    default = ["base"]
    own = ["lone"]`);
  const flags = async (options) => (await folder.values(".", options)).fflags.replace(/^\S+ /, "");
  assertEquals(await flags({}), "-DBASE");
  assertEquals(await flags({ profile: "debug" }), "-DBASE -DALL -DGNU -DSYSTEM -DBOTH");
  assertEquals(
    await flags({ features: ["debug"], overrides: { fc: "ifx" } }),
    "-DALL -DINTEL -DSYSTEM",
  );
  assertMatch(await flags({ profile: "release" }), /^-DBASE -O3 /);
  assertEquals(await flags({ profile: "own" }), "-I@/inc");
  assertEquals((await folder.values(".", { profile: "own" })).root, "@/build/bld-own");
  await assertRejects(() => flags({ profile: "onw" }), Error, "has no profile 'onw'");
  await assertRejects(() => flags({ features: ["x"] }), Error, "has no feature 'x'");
  await assertRejects(() => flags({ features: ["base"], profile: "own" }), Error, "both");
});

Deno.test("FPM_ variables count, unless their options are given", async () => {
  using folder = packageOf("");
  const env = {
    FPM_FC: "flang-new-19",
    FPM_FFLAGS: "-O1",
    FPM_LDFLAGS: "-Llib",
    FPM_BUILD_DIR: "out",
  };
  const values = await folder.values(".", { env });
  assertEquals(values.fc, "flang-new-19");
  assertEquals(values.fflags, "-fimplicit-none -ffree-form -O1");
  assertEquals(values.ldflags, "-L@/lib");
  assertEquals(values.root, "@/out/bld");
  const given = await folder.values(".", { env, overrides: { fc: "gfortran", fflags: "-O2" } });
  assertEquals(given.fflags, `${STRICT} -O2`);
});

Deno.test("each fault of a manifest has its line, and a key with no effect is named", async () => {
  using folder = packageOf(`fortran.implicit_typing = true
    build.auto-tests = "no"
    library.type = ["shared", "dynamic"]
    features.a.gfortran.flag = "-g"
    extra.anything.goes = 1
    [[example]]
    name = "first"
    [[example]]
    name = "second"
    [example.dependencies]
    low.tags = "v1"`);
  assertEquals((await folder.errors()).map((error) => error.replace(/, but got.*/, "")), [
    "fpm.toml:2: fortran.implicit_typing: unknown key | Did you mean 'implicit-typing'?",
    "fpm.toml:3: build.auto-tests: expected true or false",
    "fpm.toml:4: library.type: expected one of monolithic, static, shared",
    "fpm.toml:5: features.a.gfortran.flag: unknown key | Did you mean 'flags'?",
    "fpm.toml:12: example.dependencies.low.tags: unknown key | Did you mean 'tag'?",
  ]);

  using other = packageOf(`library.build-script = "Makefile"
    build.module-naming = false
    preprocess.fypp.macros = "A"`);
  await other.load();
  assertEquals(other.warnings.map((warning) => warning.split(" | ")[0]), [
    "fpm.toml:2: library.build-script has no effect",
    "fpm.toml:4: preprocess.fypp has no effect",
  ]);
});

Deno.test("a metapackage is an installed library or a repository", async () => {
  using folder = packageOf('dependencies = { openmp = "*", blas = "*", stdlib = "*" }');
  const values = await folder.values(".", { withDependencies: false });
  assertEquals(values.libraries, ["openmp", "lapack"]);
  assertEquals(values["branch stdlib"], "stdlib-fpm");
  assertEquals(values["macros stdlib"], ["STDLIB_EXTERNAL_BLAS", "STDLIB_EXTERNAL_LAPACK"]);
  using other = packageOf('dependencies.fftw = "*"');
  await other.refuses(/^fpm.toml:2: dependencies.fftw: 'fftw' is not a metapackage/);
});
