// Reading from Subversion, with the real `svn` on repositories in the test's own folder.

import { assertEquals, assertMatch, assertNotMatch } from "../deps.ts";
import { making } from "./stage.ts";

const text = (top, bottom) => `${top}\n-\n-\n-\n${bottom}`;

/** Revision 1 is the trunk, 2 to 4 make and change the branches a and b, and 5 changes the trunk. */
async function createRepository(p) {
  p.write({
    "start/both": text(1, 2),
    "start/gone": "x",
    "start/.hidden": "h",
    "start/stamp": "$URL$",
    "start/run": "#!/bin/sh",
    "start/etc/make.cfg": "steps = extract\nextract.ns = m\ninclude = $HERE/more.cfg",
    "start/etc/more.cfg": "$top = $HERE\nextract.location[m] = $top/..",
    "../tools/svn": `#!/bin/sh\nPATH=\${PATH#*:} exec "\${0%/*}/spy" svn "$@"`,
  });
  const url = `file://${p.root}/repo/m`;
  await p.sh(`
    svnadmin create repo; svn co -q file://$PWD/repo all; cd all; ln -s run ../start/link
    mkdir -p m/branches; cp -a ../start m/trunk; svn add -q m
    svn ps -q svn:keywords URL m/trunk/stamp; svn ps -q fcm:revision 'First = 1' m; svn ci -qm 1
    cd m; svn up -q; svn cp -q trunk branches/a; svn cp -q trunk branches/b; svn ci -qm 2
    sed -i s/1/A/ branches/a/both; svn rm -q branches/a/gone; svn ci -qm 3
    sed -i s/2/B/ branches/b/both; svn ci -qm 4
    sed -i s/1/T/ trunk/both; svn ci -qm 5`);
  p.write({ "site/keyword.cfg": `location{primary}[m] = ${url}\nrevision[m:vn1] = 1` });
  return url;
}

making("trees come from Subversion", async (p, t) => {
  const url = await createRepository(p);
  const extract = (...lines) => ["steps = extract", "extract.ns = m", ...lines];
  const at = (location) => `extract.location[m] = ${location}`;
  const pinned = extract(at("trunk@vn1"), "extract.location{diff}[m] = fcm:m_br/a@4 branches/b@4");

  await t.step("a dry run reads the trees, and leaves no destination", async () => {
    assertMatch((await p.make("--dry-run", "-C", "one", ...pinned)).stdout, /diff3 .*both/);
    assertEquals(p.has("one"), false);
  });

  await t.step("branches are merged, and a keyword is no change", async () => {
    const { output } = await p.make("-C", "one", ...pinned);
    assertMatch(output, /the link link in .*trunk@1 is not extracted/);
    assertEquals(
      await p.files("one/extract/m"),
      ".hidden both etc/make.cfg etc/more.cfg run stamp",
    );
    assertEquals(await p.sh("cd one/extract/m; ./run; cat both"), "A - - - B");
    assertEquals(p.read("one/extract/m/stamp"), `$URL: ${url}/trunk/stamp $\n`);
    assertMatch(p.read("one/fcm-make.log"), /m: 1: file:.*branches\/a@4 \(3\)/);
  });

  await t.step("pinned trees start no svn again, also after a move", async () => {
    await p.sh("mv one two");
    assertEquals((await p.make("-C", "two", ...pinned)).commands, []);
  });

  await t.step("a failing svn leaves the last extract whole", async () => {
    await p.sh("mv repo away");
    await p.failMake(/command line:3: error: svn could not read/, "-C", "two", ...extract(at("")));
    await p.sh("mv away repo");
    assertEquals(await p.sh("cat two/extract/m/both"), "A - - - B");
  });

  await t.step("HEAD is pinned, and exported again only if the tree has changed", async () => {
    await p.make("-C", "two", ...extract());
    assertMatch(p.read("two/fcm-make-on-success.cfg"), /^extract.location\[m\] = .*trunk@5$/m);
    assertEquals(await p.sh("ls two/.fcm-make/exports | wc -l"), "2");
    await p.sh(`svn mkdir -qm 6 ${url}/tags`);
    assertNotMatch((await p.make("-C", "two", ...extract())).commands.join(), /export/);
  });

  await t.step("a make may repeat an inherited location in any spelling", async () => {
    await p.make("-C", "job", "use = two", at("$PWD/all/m/trunk@5"));
    await p.failMake(/is inherited/, "-C", "job", "use = two", at("trunk@first"));
  });

  await t.step("$HERE keeps the revision of its file", async () => {
    await p.make("-C", "three", "-F", "fcm:m_tr@1", "-f", "etc/make.cfg");
    assertEquals(await p.sh("cat three/extract/m/both"), "1 - - - 2");
    assertMatch(p.read("three/fcm-make-as-parsed.cfg"), /= file:.*\/trunk\/etc\/\.\.@1$/m);
  });

  await t.step("what is not there is named", async () => {
    await p.failMake(/:3: error: .*m\/none, a location of the project m/, ...extract(at("none")));
    await p.failMake(/'vn9' is not a revision[^]*revision\[m:vn9\]/, ...extract(at("trunk@vn9")));
    p.env.PATH = p.path("start");
    await p.failMake(/svn is not on PATH/, ...extract());
  });
});
