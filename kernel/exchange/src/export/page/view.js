"use strict";

// Draws the bodies with WebGL 2 and finds what is under the pointer. What each cell looks like is in a texture:
// a colour whose alpha is 0 for hidden and below 1 for see-through, then an offset, then 1 if it is marked
// and -1 if it is a face or an edge that is left out. A body with PAINTED there shows its faces' own colours.

const WIDTH = 2048;
const PAINTED = 0.25;

const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 ids;
layout(location = 3) in vec4 paint;
uniform highp sampler2D looks;
uniform mat3 turn;
uniform vec2 pan, scale;
uniform float explode;
uniform int pass, shape;
out vec3 place, facing;
flat out vec4 colour, inner, code;
flat out int closed;
vec4 look(float id, int part) {
  int at = 2 * int(id) + part;
  return texelFetch(looks, ivec2(at % ${WIDTH}, at / ${WIDTH}), 0);
}
void main() {
  vec4 body = look(ids.x, 0), shift = look(ids.x, 1);
  bool marked = look(ids.y, 1).w > 0.5, alone = ids.x == ids.y;
  colour = body;
  if (shift.w == ${PAINTED} && paint.a > 0.0) colour = vec4(paint.rgb, body.a * paint.a);
  if (shape > 0 && !alone) colour = vec4(0.1, 0.13, 0.18, body.a < 1.0 ? 0.35 : 1.0);
  if (marked) colour = vec4(shape > 0 ? vec3(0.85, 0.1, 0.1) : vec3(1.0, 0.76, 0.1), 1.0);
  inner = marked ? colour : body;
  bool shown = body.a > 0.0 && look(ids.y, 1).w > -0.5 && (shape < 2 || alone || marked) && (pass >= 2 || (pass == 0) == (colour.a == 1.0));
  int id = int(pass == 2 ? ids.x : ids.y) + 1;
  code = vec4(id & 255, id >> 8 & 255, id >> 16 & 255, 255) / 255.0;
  closed = int(!alone);
  place = position;
  facing = turn * normal;
  vec3 seen = turn * (position + explode * shift.xyz);
  float nearer = float(shape) * 0.002 + (marked ? 0.001 : 0.0) - (colour.a < 1.0 && shape == 0 ? 0.0005 : 0.0);
  gl_Position = shown ? vec4((seen.xy + pan) * scale, -(seen.z + nearer) / 4.0, 1.0) : vec4(2.0, 2.0, 2.0, 1.0);
  gl_PointSize = 9.0;
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
precision highp int;
uniform vec4 cut;
uniform int pass, shape;
in vec3 place, facing;
flat in vec4 colour, inner, code;
flat in int closed;
out vec4 result;
void main() {
  // The inside of a solid is seen only through the section, and is painted flat as its cap.
  bool cap = shape == 0 && closed == 1 && !gl_FrontFacing;
  if (dot(cut.xyz, place) > cut.w || cap && (cut.xyz == vec3(0.0) || pass == 1)) discard;
  gl_FragDepth = gl_FragCoord.z - (cap ? 0.0006 : 0.0);
  vec3 normal = facing / max(length(facing), 1e-6) * (gl_FrontFacing ? 1.0 : -1.0);
  float light = 0.62 + 0.3 * dot(normal, vec3(-0.35, 0.7, 0.62)) + 0.12 * normal.z;
  if (cap) light = mod(gl_FragCoord.x + gl_FragCoord.y, 9.0) < 1.5 ? 0.6 : 0.85;
  result = pass >= 2 ? code : vec4((cap ? inner : colour).rgb * (shape > 0 ? 1.0 : light), colour.a);
}`;

const bytes = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));

class View {
  constructor(canvas, data) {
    const gl = (this.gl = canvas.getContext("webgl2", { alpha: false, preserveDrawingBuffer: true }));
    if (!gl) throw new Error("This browser has no WebGL 2, which the picture needs.");
    this.canvas = canvas;
    this.program = gl.createProgram();
    for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader));
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ARRAY_BUFFER, bytes(data.points), gl.STATIC_DRAW);
    [3, 3, 2].forEach((size, index) => {
      gl.enableVertexAttribArray(index);
      gl.vertexAttribPointer(index, size, gl.FLOAT, false, 32, 12 * index);
    });
    gl.vertexAttrib4f(3, 0, 0, 0, 0);
    if (data.paints) {
      gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ARRAY_BUFFER, bytes(data.paints), gl.STATIC_DRAW);
      gl.enableVertexAttribArray(3);
      gl.vertexAttribPointer(3, 4, gl.UNSIGNED_BYTE, true, 0, 0);
    }
    this.shapes = data.indices.map(bytes).map((indices, shape) => {
      const buffer = gl.createBuffer();
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, buffer);
      gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, indices, gl.STATIC_DRAW);
      return { buffer, count: indices.length / 4, mode: [gl.TRIANGLES, gl.LINES, gl.POINTS][shape] };
    });
    this.looks = new Float32Array(4 * WIDTH * Math.ceil((2 * data.cells.length) / WIDTH));
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
    gl.enable(gl.DEPTH_TEST);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
    Object.assign(this, { explode: 0, cut: [0, 0, 0, 1] });
    this.stand([0, 0, 1]);
    this.reset();
  }

  reset() {
    Object.assign(this, { yaw: -0.6, pitch: 0.55, zoom: 1, pan: [0, 0] });
  }

  /** The rows of the camera: right, up, and towards the eye. */
  axes() {
    const [sinYaw, cosYaw, sin, cos] = [Math.sin(this.yaw), Math.cos(this.yaw), Math.sin(this.pitch), Math.cos(this.pitch)];
    const rows = [[cosYaw, -sinYaw, 0], [sinYaw * sin, cosYaw * sin, cos], [-sinYaw * cos, -cosYaw * cos, sin]];
    return rows.map((row) => [0, 1, 2].map((axis) => row.reduce((sum, part, k) => sum + part * this.floor[k][axis], 0)));
  }

  /** Orbits about the unit vector `up` from now on. */
  stand(up) {
    const cross = (a, b) => [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
    const across = cross(up, Math.abs(up[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]);
    const y = across.map((part) => part / Math.hypot(...across));
    this.floor = [cross(y, up), y, up];
  }

  /** CSS pixels in one radius of the model. */
  size() {
    return (0.47 * Math.min(this.canvas.clientWidth, this.canvas.clientHeight) * this.zoom) / (1 + 0.45 * this.explode);
  }

  restyle() {
    const gl = this.gl;
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, WIDTH, this.looks.length / 4 / WIDTH, 0, gl.RGBA, gl.FLOAT, this.looks);
  }

  /** Pass 0 is what is opaque and 1 what is see-through; 2 paints the numbers of bodies, and 3 of cells. */
  paint(passes, background) {
    const { gl, canvas } = this;
    const uniform = (name) => gl.getUniformLocation(this.program, name);
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.depthMask(true);
    gl.clearColor(...background, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix3fv(uniform("turn"), true, this.axes().flat());
    gl.uniform2fv(uniform("pan"), this.pan);
    gl.uniform2f(uniform("scale"), (2 * this.size()) / canvas.clientWidth, (2 * this.size()) / canvas.clientHeight);
    gl.uniform1f(uniform("explode"), this.explode);
    gl.uniform4fv(uniform("cut"), this.cut);
    for (const pass of passes) {
      gl.uniform1i(uniform("pass"), pass);
      gl.depthMask(pass !== 1);
      if (pass === 1) gl.enable(gl.BLEND);
      this.shapes.forEach(({ buffer, count, mode }, shape) => {
        gl.uniform1i(uniform("shape"), shape);
        gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, buffer);
        gl.drawElements(mode, count, gl.UNSIGNED_INT, 0);
      });
      gl.disable(gl.BLEND);
    }
  }

  draw() {
    const { canvas } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.max(1, Math.round(side * devicePixelRatio)));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.paint([0, 1], [0.965, 0.969, 0.976]);
  }

  /** The body and the cell at a point of the canvas, or -1 for none. */
  pick(x, y) {
    const { gl, canvas } = this;
    // The canvas itself is smoothed, which would blend the numbers.
    const frame = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, frame);
    const buffers = [[gl.RGBA8, gl.COLOR_ATTACHMENT0], [gl.DEPTH_COMPONENT24, gl.DEPTH_ATTACHMENT]].map(([format, role]) => {
      const buffer = gl.createRenderbuffer();
      gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
      gl.renderbufferStorage(gl.RENDERBUFFER, format, canvas.width, canvas.height);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, role, gl.RENDERBUFFER, buffer);
      return buffer;
    });
    const pixel = new Uint8Array(4);
    const found = [2, 3].map((pass) => {
      this.paint([pass], [0, 0, 0]);
      gl.readPixels(x * devicePixelRatio, canvas.height - 1 - y * devicePixelRatio, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
      return (pixel[0] | (pixel[1] << 8) | (pixel[2] << 16)) - 1;
    });
    buffers.forEach((buffer) => gl.deleteRenderbuffer(buffer));
    gl.deleteFramebuffer(frame);
    return found;
  }
}
