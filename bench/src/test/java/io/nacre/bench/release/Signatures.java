package io.nacre.bench.release;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** What a user's code can do with a class, as one line for each thing, so that a compatible change only adds lines. */
final class Signatures {
    private Signatures() {}

    /** Empty for a class that users cannot name. */
    static List<String> of(Class<?> type) {
        for (Class<?> outer = type; outer != null; outer = outer.getEnclosingClass()) {
            if (!isVisible(outer.getModifiers())) {
                return List.of();
            }
        }
        List<String> facts = new ArrayList<>();
        facts.add(access(type.getModifiers()) + kind(type) + variables(type.getTypeParameters()));
        supertypes(type).forEach(parent -> facts.add("is a " + parent.getTypeName()));
        RecordComponent[] components = type.getRecordComponents();
        for (int i = 0; components != null && i < components.length; i++) {
            facts.add("component " + i + " is " + components[i].getName());
        }
        for (Field field : members(type.getFields(), type.getDeclaredFields())) {
            String shown = prefix(field) + field.getGenericType().getTypeName() + " " + field.getName();
            facts.add(field.isEnumConstant() ? "constant " + field.getName() : shown);
            if (!Modifier.isFinal(field.getModifiers())) {
                facts.add("can assign " + field.getName());
            }
        }
        List<Constructor<?>> constructors = members(type.getConstructors(), type.getDeclaredConstructors());
        boolean isAbstract = Modifier.isAbstract(type.getModifiers());
        constructors.forEach(each -> facts.add(prefix(each) + call(isAbstract ? "super" : "new", each)));
        boolean open = !Modifier.isFinal(type.getModifiers())
                && !type.isSealed()
                && (type.isInterface() || !constructors.isEmpty());
        List<Method> methods = members(type.getMethods(), type.getDeclaredMethods());
        for (Method method : methods) {
            // The JDK's own methods differ between its releases.
            if (!method.getDeclaringClass().getName().startsWith("java.") && !isObjects(method)) {
                facts.add(prefix(method) + method.getGenericReturnType().getTypeName() + " "
                        + call(method.getName(), method));
                if (open && (method.getModifiers() & (Modifier.FINAL | Modifier.STATIC)) == 0) {
                    facts.add("can override " + call(method.getName(), method));
                }
            }
        }
        if (open) {
            // One line for all of them, since one more breaks every subclass.
            facts.add("a subclass must implement only "
                    + methods.stream()
                            .filter(method -> Modifier.isAbstract(method.getModifiers()))
                            .map(method -> call(method.getName(), method))
                            .sorted()
                            .toList());
        }
        return facts.stream()
                .map(fact -> type.getName() + ": " + fact.replace("java.lang.", ""))
                .toList();
    }

    private static String kind(Class<?> type) {
        if (type.isInterface()) {
            return type.isAnnotation() ? "annotation" : "interface";
        }
        if (type.isEnum() || type.isRecord()) {
            return type.isEnum() ? "enum" : "record";
        }
        return type.isMemberClass() && !Modifier.isStatic(type.getModifiers()) ? "inner class" : "class";
    }

    /** Indirect ones too, so that a class may be put in between. */
    private static Stream<Type> supertypes(Class<?> type) {
        List<Type> direct = new ArrayList<>(List.of(type.getGenericInterfaces()));
        direct.add(type.getGenericSuperclass());
        List<Class<?>> raw = new ArrayList<>(List.of(type.getInterfaces()));
        raw.add(type.getSuperclass());
        return Stream.concat(
                direct.stream().filter(parent -> parent != null && !parent.equals(Object.class)),
                raw.stream()
                        .filter(Objects::nonNull)
                        .filter(parent -> !parent.getName().startsWith("java."))
                        .flatMap(Signatures::supertypes));
    }

    /** Every class has these, whether or not it overrides them. */
    private static boolean isObjects(Method method) {
        return List.of("toString()", "hashCode()", "equals(java.lang.Object)").contains(call(method.getName(), method));
    }

    private static <M extends Member> List<M> members(M[] inherited, M[] declared) {
        return Stream.concat(Stream.of(inherited), Stream.of(declared))
                .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
                .distinct()
                .toList();
    }

    private static String call(String name, Executable executable) {
        String parameters = Stream.of(executable.getGenericParameterTypes())
                .map(Type::getTypeName)
                .collect(joining(", "));
        List<String> checked = Stream.of(executable.getExceptionTypes())
                .filter(thrown ->
                        !RuntimeException.class.isAssignableFrom(thrown) && !Error.class.isAssignableFrom(thrown))
                .map(Class::getName)
                .sorted()
                .toList();
        return name + variables(executable.getTypeParameters()) + "("
                + (executable.isVarArgs() ? parameters.replaceFirst("\\[]$", "...") : parameters) + ")"
                + (checked.isEmpty() ? "" : " throws " + String.join(", ", checked));
    }

    private static String variables(TypeVariable<?>[] variables) {
        return variables.length == 0
                ? ""
                : Stream.of(variables)
                        .map(variable -> variable + " extends "
                                + Stream.of(variable.getBounds())
                                        .map(Type::getTypeName)
                                        .collect(joining(" & ")))
                        .collect(joining(", ", "<", ">"));
    }

    private static String prefix(Member member) {
        return access(member.getModifiers()) + (Modifier.isStatic(member.getModifiers()) ? "static " : "");
    }

    private static String access(int modifiers) {
        return Modifier.isProtected(modifiers) ? "protected " : "";
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }
}
