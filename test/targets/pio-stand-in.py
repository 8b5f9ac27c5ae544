#!/usr/bin/env python3
"""Stands in for PlatformIO 6.1, which downloads its platforms. It keeps that release's rules for
reading settings, for the order of scripts, and for emptying the build folder."""
import configparser, getopt, glob, json, os, pathlib, re, shutil, sys

parser = configparser.ConfigParser(inline_comment_prefixes=";#")
loaded = []


def split(text):
    separator = "\n" if "\n" in text else ", "
    return [word for word in map(str.strip, text.split(separator)) if word]


def inherited(section, option):
    if parser.has_option(section, option):
        return parser.get(section, option)
    parents = split(parser.get(section, "extends", fallback=""))[::-1]
    for parent in parents + (["env"] if section.startswith("env:") else []):
        value = inherited(parent, option)
        if value is not None:
            return value


def setting(section, option):
    text = inherited(section, option) or ""
    if option == "extra_scripts" and section.startswith("env"):
        text = "\n".join(filter(None, [text, os.getenv("PLATFORMIO_EXTRA_SCRIPTS")]))
    return re.sub(r"\$\{([^.}]+)\.(\w+)\}", lambda found: setting(*found.groups()), text)


def load(file):
    if file in loaded:
        return
    loaded.append(file)
    parser.read(file, "utf-8")
    for pattern in split(setting("platformio", "extra_configs")):
        for extra in glob.glob(pattern, recursive=True):
            load(extra)


def computed():
    lists = ["extra_scripts", "extra_configs"]
    return json.dumps([[s, [[o, split(setting(s, o))] for o in lists]] for s in parser.sections()])


class Construction(dict):
    def Replace(self, **values):
        self.update(values)


def process(name, folder, wants_database):
    env = Construction(COMPILATIONDB_PATH="compile_commands.json", DEFINES=[])
    scripts = split(setting("env:" + name, "extra_scripts"))
    for script in sorted(scripts, key=lambda each: not each.startswith("pre:")):
        exec(pathlib.Path(re.sub("^(pre|post):", "", script)).read_text(), {"env": env, "Import": id})
    folder.mkdir(parents=True, exist_ok=True)
    if wants_database:
        words = ["cc", *("-D" + each for each in env["DEFINES"]), "-c", "a.c"]
        entry = {"directory": os.getcwd(), "file": "a.c", "arguments": words}
        pathlib.Path(env["COMPILATIONDB_PATH"].replace("$$", "$")).write_text(json.dumps([entry]))
    elif not (folder / "firmware.elf").exists():
        print("Compiling", name)
        (folder / "firmware.elf").touch()


known = ["target=", "environment=", "project-conf=", "disable-auto-clean", "json-output"]
pairs, command = getopt.gnu_getopt(sys.argv[1:], "", known)
flags = dict(pairs)
load(flags.get("--project-conf", os.path.abspath("platformio.ini")))
if command == ["project", "config"]:
    print(computed())
    sys.exit()

builds = pathlib.Path(setting("platformio", "build_dir") or ".pio/build")
checksum = builds / "project.checksum"
if "--disable-auto-clean" not in flags and not (checksum.exists() and checksum.read_text() == computed()):
    shutil.rmtree(builds, ignore_errors=True)
    builds.mkdir(parents=True)
    checksum.write_text(computed())
for name in [section[4:] for section in parser.sections() if section.startswith("env:")]:
    if flags.get("--environment", name) == name:
        process(name, builds / name, flags.get("--target") == "compiledb")
