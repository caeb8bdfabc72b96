"""GIF and MP4, written frame by frame so that memory does not grow with their length."""

import shutil
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import BinaryIO

from PIL import GifImagePlugin, Image, ImageChops
from PySide6.QtGui import QImage

from dpa_gui.export.plan import ExportError, Plan

_GIF_RATE, _VIDEO_RATE = 20, 30


def _for_pillow(image: QImage) -> Image.Image:
    return Image.frombytes("RGB", (image.width(), image.height()), bytes(image.constBits()), "raw", "BGRX")


def _write_part(file: BinaryIO, picture: Image.Image, box: tuple[int, int, int, int], frames: int) -> None:
    part = picture.crop(box).quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    duration = frames * 1000 // _GIF_RATE
    file.writelines(
        GifImagePlugin.getdata(part, box[:2], duration=duration, include_color_table=True, disposal=1)
    )


def write_gif(plan: Plan, path: Path) -> Iterator[float]:
    """Pillow's own writer keeps every frame. This stores only what changed, and lengthens repeats."""
    with path.open("wb") as file:
        file.writelines(
            GifImagePlugin.getheader(Image.new("L", plan.size), info={"loop": 0, "duration": 1})[0]
        )
        held, box, frames = None, (0, 0, *plan.size), 0
        for image, share in plan.images(plan.film(_GIF_RATE)):
            picture = _for_pillow(image)
            if held and (changed := ImageChops.difference(held, picture).getbbox()):
                _write_part(file, held, box, frames)
                box, frames = changed, 0
            held, frames = picture, frames + 1
            yield share
        assert held
        _write_part(file, held, box, frames)
        file.write(b";")


def find_ffmpeg() -> str:
    if found := shutil.which("ffmpeg"):
        return found
    with suppress(ImportError, RuntimeError):
        import imageio_ffmpeg

        return imageio_ffmpeg.get_ffmpeg_exe()
    raise ExportError(
        "MP4 needs ffmpeg. Put it on the PATH, or run: pip install imageio-ffmpeg. A GIF needs neither."
    )


def write_mp4(plan: Plan, path: Path) -> Iterator[float]:
    source = f"-f rawvideo -pix_fmt bgr0 -s {plan.size[0]}x{plan.size[1]} -r {_VIDEO_RATE} -i -"
    target = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2 -pix_fmt yuv420p -crf 18 -movflags +faststart -f mp4"
    command = [find_ffmpeg(), "-y", "-loglevel", "error", *source.split(), *target.split(), str(path)]
    with TemporaryFile() as log:
        encoder = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log)
        assert encoder.stdin
        try:
            with suppress(BrokenPipeError):  # its exit code and its log say why
                for image, share in plan.images(plan.film(_VIDEO_RATE)):
                    encoder.stdin.write(image.constBits())
                    yield share
                encoder.stdin.close()
            if encoder.wait():
                log.seek(0)
                raise ExportError(f"ffmpeg failed: {log.read().decode(errors='replace').strip()[-300:]}")
        finally:
            encoder.kill()
            encoder.wait()
            with suppress(OSError):
                encoder.stdin.close()
