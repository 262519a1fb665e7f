/* shade FRAGMENT_SHADER TEXELS PIXELS: draws one row of pixels with Mesa, which needs no window.
 *
 * Standard input has the RGB floats of the texture `ramp`, and then those of `picture`. The row's go to
 * standard output. */
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <GL/glext.h>
#include <stdio.h>
#include <stdlib.h>

static float values[3 * 4096];

static void attach(GLuint program, GLenum kind, const char* source) {
  const GLuint shader = glCreateShader(kind);
  glShaderSource(shader, 1, &source, NULL);
  glCompileShader(shader);
  glAttachShader(program, shader);
}

static GLuint texture_on(GLuint unit, GLenum format, int width, const float* rgb) {
  GLuint texture = 0;
  glGenTextures(1, &texture);
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  glTexImage2D(GL_TEXTURE_2D, 0, (GLint)format, width, 1, 0, GL_RGB, GL_FLOAT, rgb);
  return texture;
}

int main(int count, char** arguments) {
  EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
  if (count != 4 || !eglInitialize(display, NULL, NULL) || !eglBindAPI(EGL_OPENGL_API)) return 2;
  eglMakeCurrent(display, NULL, NULL, eglCreateContext(display, NULL, NULL, NULL));
  const GLuint program = glCreateProgram();
  attach(program, GL_VERTEX_SHADER, "#version 130\nvoid main() { gl_Position = gl_Vertex; }");
  attach(program, GL_FRAGMENT_SHADER, arguments[1]);
  glLinkProgram(program);
  glUseProgram(program);
  glUniform1i(glGetUniformLocation(program, "picture"), 1);
  int width = 0;
  for (GLuint unit = 0; unit < 2; ++unit) {
    width = (int)strtol(arguments[2 + unit], NULL, 10);
    if (fread(values, 3 * sizeof(float), (size_t)width, stdin) != (size_t)width) return 2;
    texture_on(unit, GL_RGB32F, width, values);
  }
  GLuint frame = 0;
  glGenFramebuffers(1, &frame);
  glBindFramebuffer(GL_FRAMEBUFFER, frame);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D,
                         texture_on(2, GL_RGBA32F, width, NULL), 0);
  glViewport(0, 0, width, 1);
  glRectf(-1, -1, 1, 1);
  glReadPixels(0, 0, width, 1, GL_RGB, GL_FLOAT, values);
  fwrite(values, 3 * sizeof(float), (size_t)width, stdout);
  return glGetError() != GL_NO_ERROR;
}
