"""Container images of one layer, as archives that containerd imports."""

import hashlib
import io
import json
import tarfile


def tar(files):
    """An archive of these contents, by name."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size, entry.mode = len(content), 0o755
            archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


def image_archive(names, layer, config):
    """`layer` is a tar file's content, and `config` holds Cmd, Env, User and the like."""
    image = {
        "architecture": "amd64",
        "os": "linux",
        "config": config,
        "rootfs": {"type": "layers", "diff_ids": [f"sha256:{hashlib.sha256(layer).hexdigest()}"]},
    }
    manifest = [{"Config": "config.json", "RepoTags": names, "Layers": ["layer.tar"]}]
    documents = {"manifest.json": manifest, "config.json": image}
    return tar(
        {name: json.dumps(d).encode() for name, d in documents.items()} | {"layer.tar": layer}
    )
