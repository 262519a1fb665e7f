/* A brightness slider in a window, with SDL 2 and OpenGL 3.3. Up and Down move it.
 *
 *   slider apply_ramp.glsl [FRAME.raw]
 *
 * The desktop keeps the monitor's calibration, so the shader gets the slider alone. With FRAME.raw, it writes
 * one row of its first frame as RGB bytes, and ends. */
#define GL_GLEXT_PROTOTYPES /* On Windows, use your OpenGL loader. */
#include <SDL.h>
#include <SDL_opengl.h>
#include <color/color.h>
#include <stdio.h>

enum { kTexels = 1024, kWidth = 512, kHeight = 128 };

/* Fills the bound texture with the slider's curve. */
static int set_slider(double gamma) {
  static float texels[3 * kTexels];
  color_adjustments slider;
  color_calibration* curve = NULL;
  color_no_adjustments(&slider, sizeof slider);
  slider.gamma = gamma;
  const int worked = color_adjust(NULL, &slider, &curve) == COLOR_OK &&
                     color_fill_floats(curve, NULL, kTexels, texels) == COLOR_OK;
  color_free(curve);
  if (worked) glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB32F, kTexels, 1, 0, GL_RGB, GL_FLOAT, texels);
  if (!worked) fprintf(stderr, "%s\n", color_error_message());
  return worked;
}

static void attach(GLuint program, GLenum kind, const char* functions, const char* body) {
  const char* parts[] = {"#version 330 core\n", functions, body};
  const GLuint shader = glCreateShader(kind);
  glShaderSource(shader, 3, parts, NULL);
  glCompileShader(shader);
  glAttachShader(program, shader);
}

/* The "game" is one triangle that covers the window with the 256 greys. */
static int use_shaders(const char* apply_ramp) {
  const GLuint program = glCreateProgram();
  attach(program, GL_VERTEX_SHADER, "",
         "void main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }");
  attach(program, GL_FRAGMENT_SHADER, apply_ramp,
         "uniform sampler2D ramp; out vec4 colour;"
         "void main() { colour = vec4(apply_ramp(ramp, vec3(floor(gl_FragCoord.x / 2.0) / 255.0)), 1); }");
  glLinkProgram(program);
  glUseProgram(program);
  GLuint vertices = 0;
  glGenVertexArrays(1, &vertices);
  glBindVertexArray(vertices);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
  return glGetError() == GL_NO_ERROR;
}

static int save_row(const char* path) {
  unsigned char row[3 * kWidth];
  glReadPixels(0, 0, kWidth, 1, GL_RGB, GL_UNSIGNED_BYTE, row);
  FILE* file = fopen(path, "wb");
  const int written = file != NULL && fwrite(row, sizeof row, 1, file) == 1;
  return file != NULL && fclose(file) == 0 && written;
}

int main(int count, char** arguments) {
  const char* apply_ramp = count > 1 ? SDL_LoadFile(arguments[1], NULL) : NULL;
  if (apply_ramp == NULL) {
    fputs("usage: slider PATH/TO/apply_ramp.glsl [FRAME.raw]\n", stderr);
    return 2;
  }
  SDL_Init(SDL_INIT_VIDEO);
  SDL_GL_SetAttribute(SDL_GL_CONTEXT_MAJOR_VERSION, 3);
  SDL_GL_SetAttribute(SDL_GL_CONTEXT_MINOR_VERSION, 3);
  SDL_GL_SetAttribute(SDL_GL_CONTEXT_PROFILE_MASK, SDL_GL_CONTEXT_PROFILE_CORE);
  SDL_Window* window =
      SDL_CreateWindow("Up and Down move the slider", 0, 0, kWidth, kHeight, SDL_WINDOW_OPENGL);
  if (window == NULL || SDL_GL_CreateContext(window) == NULL || !use_shaders(apply_ramp)) {
    fprintf(stderr, "OpenGL 3.3 could not be set up. %s\n", SDL_GetError());
    return 1;
  }
  double gamma = 1.2;
  for (SDL_Event event; set_slider(gamma);) {
    glDrawArrays(GL_TRIANGLES, 0, 3);
    if (count > 2) return !save_row(arguments[2]);
    SDL_GL_SwapWindow(window);
    if (!SDL_WaitEvent(&event) || event.type == SDL_QUIT) return 0;
    if (event.type != SDL_KEYDOWN) continue;
    if (event.key.keysym.sym == SDLK_UP) gamma = SDL_min(gamma + 0.1, 2);
    if (event.key.keysym.sym == SDLK_DOWN) gamma = SDL_max(gamma - 0.1, 0.5);
  }
  return 1;
}
